// Worlds with one rule each, whose key reaches its events in one particular way. The histories are dense, so an event
// that goes to the wrong shard changes the report. Random policies seldom have these forms, and copy too much to tell.
import { randomFrom } from "./worlds.js";

const HEAD = `action open, close, stop, go, do
resource "*", "box/*"
resource "lid" in "box/1", "box/2"
category staff
principal "p*" in staff
permit staff to [open, close, stop, go, do] "*"
event opened($w, $x) = $w open "box/\${x}"
event closed($w, $x) = $w close "box/\${x}"
event stopped($w, $r) = $w stop $r
event gone($w, $x) = $w go _ where key == $x
`;
const DUTY = 'obligation o: anyone must do "box/${x}" after opened(_, $x) within 40s';

export const KEYED_RULES = {
  "a resource, or a group above it": DUTY,
  "`unless` and `before`": `${DUTY} unless closed(_, $x) before gone(_, $x)`,
  "a pause": `${DUTY} paused from closed(_, $x) until gone(_, $x)`,
  "a scheme that does not show it": `${DUTY} unless stopped(p1, lid)`,
  "a scheme in another, whose parameters are in another order": `event ended($x, $w)
    event shut($w, $x) in ended($x, $w) = $w close "box/\${x}"
    ${DUTY} unless ended($x, _)`,
  "a parent's argument that is fixed": `event ended($x)
    event halted($w) in ended("2") = $w stop _
    ${DUTY} unless ended($x)`,
  "the holder": 'obligation o: staff must do "*" after opened($self, _) within 20s',
  "the first of two holes": `event sorted($x, $w) = $w open _ where key == $x
    obligation o: anyone must do "\${x}/in/\${w}" after sorted($x, $w)`,
  "an attribute that may be a list": 'obligation o: anyone must do "*" where tag == $x after opened(_, $x) within 40s',
  "an attribute that is a date": `event booked($d) = _ open _ where day == $d
    obligation o: anyone must do "*" where day == $d after booked($d) within 20s`,
  "`since`": "never n: opened(_, $x) where earlier(opened(_, $x) since closed(_, $x))",
  "a look-back inside a look-back's scheme": `event again($x) = _ open "box/\${x}" where earlier(gone(_, $x) within 30s)
    never n: closed(_, $x) where count(again($x) within 60s) > 0`,
  "a value that a look-back binds": `event handed($to) = _ close "box/\${x}" where last($v of opened($v, $x)) == $to
    never n: stopped($w, _) where earlier(handed($w) within 20s)`,
};

export function keyedWorldOf(rule: string, seed: number) {
  const { chance, pick, some } = randomFrom(seed);
  const key = () => pick(["1", "2", "3", "4", "1/in/2", "2/in/3"]);
  const who = () => pick(["p1", "p2", "p3", "p4"]);
  const events = some(250, 250, (time) => ({
    time,
    subject: chance(0.05) ? undefined : who(),
    action: pick(["open", "open", "close", "stop", "go", "do", "do"]),
    resource: chance(0.6) ? `box/${key()}` : pick(["lid", `${key()}/in/${who()}`, `${key()}/in/${who()}`]),
    key: key(),
    tag: chance(0.2) ? [key()] : key(),
    day: `2031-05-0${pick([1, 2, 3])}${pick(["", "T00:00:00Z", " 02:00+02:00"])}`,
  }));
  return { seed, text: `${HEAD}${rule}\n`, events, now: 260 };
}
