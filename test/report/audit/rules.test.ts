import { expect, test } from "vitest";
import { column, exported, said, wordsIn, writeReport } from "../../support/audit.js";
import { describeInBrowser, openPage } from "../../support/browser.js";
import { cbaco } from "../../support/cli.js";

const GARAGE = `action book, repair, drop, park, unpark, bill
event booked($car) = _ book $car
event dropped($car) = _ drop $car
event parked($car) = _ park $car
event unparked($car) = _ unpark $car
event billed($who, $car) = $who bill $car
event repaired($car) = _ repair $car
obligation fix: anyone must repair $car after booked($car) unless dropped($car) within 10 days
  paused from parked($car) until unparked($car)
never bill-early: billed(_, $car) unless earlier(repaired($car))
`;

/** A car a month for three years: in turn repaired in time, repaired 3 days late, forgotten, dropped and parked. */
function garageLog() {
  const rows = Array.from({ length: 35 }, (_, car) => {
    const month = `${2001 + Math.floor(car / 12)}-${String((car % 12) + 1).padStart(2, "0")}`;
    const next = ["05,al,repair", "14,al,repair", "20,bo,bill", "02,al,drop", "03,al,park"][car % 5];
    const make = car < 10 ? "<b id=made>Fiat" : "Saab";
    return `${month}-01,${car % 2 ? "al" : "bo"},book,car/${car},${make},${car * 1000}\n${month}-${next},car/${car},,\n`;
  });
  return `time,subject,action,resource,make,miles\n${rows.join("")}`;
}

const garage = (...flags: string[]) =>
  writeReport({ "policy.cbaco": GARAGE, "log.csv": garageLog() }, "--timezone", "Europe/Rome", ...flags);

test("the rates and charts count the whole log, however few rows the page holds", () => {
  const { markup, folder } = garage("--max-rows", "4", "--by", "make", "--by", "miles");
  const words = wordsIn(markup);
  for (const part of [
    "from 2001-01-01 to 2003-11-03",
    "Done in time Done late Never done Paused Cancelled fix 33.3% 35 7 7 7 7 7",
    "bill-early 0% 7 0 7",
    "The median delay was 3 days",
    "Jan 2001: 1 done in time",
    "Nov 2003: 1 paused",
    "Saab 10 5 33.3%",
    "0 to 3000 2 1 33.3%",
    // A bill has no make of its own, and takes that of its car's booking.
    "Saab 5 0 0%",
    "this table has 4 of the 14 violated duties",
    "Whether people had the right to act was not checked",
  ]) {
    expect(words).toContain(part);
  }
  const sections = [...markup.matchAll(/<section class="card" id="(.*?)"/g)].map(([, id]) => id);
  expect(sections).toEqual(["verdict", "unjudged", "rules", "duties", "breaches", "inputs"]);
  expect(cbaco("simulate log.csv --summary --timezone Europe/Rome", folder).stdout).toMatch(/fix .* 33\.3% +66\.7%/);
  expect(cbaco("report log.csv --by colour", folder).stderr).toContain("no event has the attribute `colour`");
});

const PARKED_REPAIR = `time,subject,action,resource
2001-01-01,al,book,a
2001-01-01,al,book,b
2001-01-01,al,book,c
2001-01-01,al,book,d
2001-01-02,al,park,a
2001-01-02,al,park,b
2001-01-05,al,repair,c
2001-02-01,al,repair,a
2001-02-01,al,repair,b
`;

const parkedRepair = () => writeReport({ "policy.cbaco": GARAGE, "log.csv": PARKED_REPAIR });

test("the chart against the deadline counts what was done while paused, so its shares are the rule's", () => {
  expect(wordsIn(parkedRepair().markup)).toMatch(/done while paused 2 50\.0% .* 1 25\.0% Deadline never done 1 25\.0%/);
});

describeInBrowser("the rules", () => {
  test("the bar of what was done while paused leads to just those duties", async () => {
    const page = await openPage(parkedRepair().path);
    await page.click("text=done while paused");
    expect(await column(page, "duties", "Case")).toEqual(["a", "b"]);
  });

  test("every bar leads to the rows that it counts", async () => {
    const page = await openPage(garage("--by", "make", "--by", "miles").path);
    const wrong =
      await page.evaluate(`JSON.parse(document.querySelector("#page-data").textContent).bars.filter((bar, at) => {
      document.querySelector('[data-bar="' + at + '"]').dispatchEvent(new Event("click", { bubbles: true }));
      const status = document.querySelector("#" + bar.table + " [role=status]").textContent;
      return Number(/^Rows \\S+ of (\\d+)/.exec(status)?.[1] ?? 0) !== bar.total;
    })`);
    expect(wrong).toEqual([]);
    expect(await page.locator("[data-bar]").count()).toBeGreaterThan(60);
    expect(await page.locator("#made").count()).toBe(0);

    await page.press("#obligation-1 .periods [tabindex='0']", "ArrowRight");
    await page.keyboard.press("Enter");
    expect(await said(page, "#duties tbody")).toBe(
      "! done late fix repair car/1 <b id=made>Fiat 1000 2001-02-01 event 3 2001-02-11 2001-02-14 done by event 4 3 days",
    );
    expect(await exported(page, "duties")).toMatchObject([
      { state: "violated", settledAt: "", lateAt: "2001-02-14T00:00:00+01:00", "by miles": "1000" },
    ]);
    await page.click("#obligation-1 .outcome:has(.violated)");
    expect(new Set(await column(page, "duties", "Settled"))).toEqual(new Set(["–"]));
    await page.click('#duties :text("Show all")');
    expect(await said(page, "#duties .pager")).toContain("Rows 1–15 of 35");
    await page.click('#never-1 .line:has-text("Fiat")');
    expect(await column(page, "breaches", "Why")).toEqual(
      [2, 7].map((car) => `there was no earlier “repair” on “car/${car}”`),
    );
  });

  test("capped rows span the log, and a bar says how many of its own are missing", async () => {
    const page = await openPage(garage("--max-rows", "6").path);
    await page.click("#obligation-1 .outcome:has(.late)");
    expect(await column(page, "duties", "Case")).toEqual(["car/1", "car/16", "car/26"]);
    expect(await said(page, "#duties .narrowing")).toContain("This page has rows for 3 of these 7.");
  });

  test("what the clock changes is the clock's, and a holder's category is that of the time", async () => {
    const policy = `action enter, sign, train
      resource "*"
      category crew, visitor, retraining
      principal una in crew
      permit [crew, visitor] to [enter, sign] "*"
      event entered($who, $room) = $who enter $room
      obligation log: crew must sign $room after entered($self, $room) within 10s
      obligation course: retraining must train rules
      on violated log { assign $self to retraining for 50s }
      assert nobody in retraining\n`;
    const log =
      "time,subject,action,resource\n0,una,enter,lab\n30,una,enter,yard\n35,una,sign,yard\n100,una,sign,lab\n";
    const { path, markup } = writeReport({ "policy.cbaco": policy, "log.csv": log });
    expect(wordsIn(markup)).toContain("crew 1 1 50.0% retraining 0 1 100%");
    expect(wordsIn(markup)).toContain("at 10s");
    const page = await openPage(path);
    expect(await column(page, "changes", "Time")).toEqual(["10s", "60s"]);
    expect(await column(page, "changes", "Made by")).toEqual(["the clock", "the clock"]);
    expect(await column(page, "duties", "Opened")).toContain("10sby the clock");
    const absent = [];
    for (const step of ["1", "2", "3", "4"]) {
      await page.fill("#slider", step);
      absent.push(await page.locator("#picture .absent").count());
    }
    expect(absent).toEqual([1, 0, 0, 1]);
  });

  test("it lists where the system decided otherwise", async () => {
    const policy = `log "*" {\n allowed where result == ok\n refused where result == no\n}
      action open\nresource safe\ncategory keyholder, temp\nprincipal ida in keyholder\nprincipal jo in temp\npermit keyholder to open safe\n`;
    const log = "time,subject,action,resource,result\n1,ida,open,safe,no\n2,jo,open,safe,ok\n3,ida,open,safe,ok\n";
    const page = await openPage(writeReport({ "policy.cbaco": policy, "log.csv": log }).path);
    expect(await said(page, "#drift tbody")).toBe(
      "allowed ? not permitted event 2 2s jo open safe refused ✓ permitted event 1 1s ida open safe",
    );
  });
});
