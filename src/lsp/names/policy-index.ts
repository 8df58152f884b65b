// Compiles each whole policy once, and keeps where it names things.
import { PolicyState } from "../../analysis/state/policy-state.js";
import { namesInClaim } from "../../compile/claim-names.js";
import { type Compiled, compile } from "../../compile/compile.js";
import type { NameKind } from "../../compile/resolver.js";
import type { Source } from "../../source/source.js";
import type { Name, TestLine, Wildcard } from "../../syntax/policy/ast.js";
import type { Snapshot } from "../workspace/snapshot.js";
import { type Mention, mentionOf } from "./mention.js";

/** A whole policy, compiled as far as it goes, with every place where it names something. */
export class PolicyIndex {
  readonly compiled: Compiled;
  readonly mentions: Mention[] = [];
  /** Whether it compiles and lacks no file, and so can answer questions about access. */
  readonly sound: boolean;
  private evaluated: PolicyState | undefined;

  constructor(
    readonly root: Source,
    /** With the strategy files that it uses. */
    readonly sources: readonly Source[],
    snapshot: Snapshot,
  ) {
    this.compiled = compile(root, snapshot, (kind, name, declares) => {
      this.mentions.push(mentionOf(kind, name, declares));
    });
    for (const [kind, name] of this.compiled.policy.tests.flatMap(({ lines }) => lines.flatMap(namesInTestLine))) {
      if (name?.kind === "name") this.mentions.push(mentionOf(kind, name, false));
    }
    this.sound = this.compiled.diagnostics.length === 0 && !sources.some((each) => snapshot.unreadable.has(each));
  }

  get state(): PolicyState {
    this.evaluated ??= new PolicyState(this.compiled.policy);
    return this.evaluated;
  }
}

const indexes = new WeakMap<Source, PolicyIndex>();

export function indexOf(snapshot: Snapshot, root: Source): PolicyIndex {
  const sources = snapshot.below([root]);
  const known = indexes.get(root);
  if (known?.sources.length === sources.length && known.sources.every((each, at) => each === sources[at])) return known;
  const index = new PolicyIndex(root, sources, snapshot);
  indexes.set(root, index);
  return index;
}

/** The whole policies that these files are part of. */
export function policiesAround(snapshot: Snapshot, sources: readonly Source[]): PolicyIndex[] {
  return snapshot.roots(snapshot.above(sources)).map((root) => indexOf(snapshot, root));
}

function namesInTestLine(line: TestLine): (readonly [NameKind, Name | Wildcard | undefined])[] {
  if (line.kind === "expect") return namesInClaim(line.claim);
  if (line.kind === "expect-breach") return [["never", line.rule]];
  if (line.kind === "expect-duty") {
    return [
      ["obligation", line.obligation],
      ["principal", line.holder],
    ];
  }
  return [
    ["principal", line.event?.subject],
    ["action", line.event?.action],
    ["resource", line.event?.resource],
  ];
}
