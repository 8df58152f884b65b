// Finds the patterns whose prefix a name starts with.
interface Branch {
  label: string;
  /** -1 where no key ends. */
  id: number;
  next: Map<number, Branch> | undefined;
}

/** Numbers filed under text keys, and found by prefix in time linear in the text. */
export class PrefixTree {
  private readonly root: Branch = { label: "", id: -1, next: undefined };

  /** An `id` of -1 removes the key. */
  set(key: string, id: number): void {
    let branch = this.root;
    for (let at = 0; at < key.length; ) {
      branch.next ??= new Map();
      const code = key.charCodeAt(at);
      let child = branch.next.get(code) ?? { label: key.slice(at), id: -1, next: undefined };
      let shared = 1;
      while (shared < child.label.length && child.label[shared] === key[at + shared]) shared++;
      if (shared < child.label.length) {
        const tail = child;
        child = { label: tail.label.slice(0, shared), id: -1, next: new Map([[tail.label.charCodeAt(shared), tail]]) };
        tail.label = tail.label.slice(shared);
      }
      branch.next.set(code, child);
      branch = child;
      at += shared;
    }
    branch.id = id;
  }

  /** The longest key that `text` starts with, or -1. Every such key is added to `all`, shortest first. */
  longest(text: string, all?: number[]): number {
    let found = -1;
    let branch: Branch | undefined = this.root;
    for (let at = 0; branch && continuesWith(text, at, branch.label); ) {
      if (branch.id >= 0) {
        found = branch.id;
        all?.push(found);
      }
      at += branch.label.length;
      branch = at < text.length ? branch.next?.get(text.charCodeAt(at)) : undefined;
    }
    return found;
  }

  /** Every key that starts with `prefix`. */
  under(prefix: string): number[] {
    let top: Branch | undefined = this.root;
    for (let at = 0; at < prefix.length; at += top.label.length) {
      top = top.next?.get(prefix.charCodeAt(at));
      if (!top?.label.startsWith(prefix.slice(at, at + top.label.length))) return [];
    }
    const found: number[] = [];
    const branches = [top];
    for (const branch of branches) {
      if (branch.id >= 0) found.push(branch.id);
      for (const child of branch.next?.values() ?? []) branches.push(child);
    }
    return found;
  }
}

/** As `startsWith`, whose call costs more than comparing a short label does. A label's first character is known to fit. */
function continuesWith(text: string, at: number, label: string): boolean {
  if (at + label.length > text.length) return false;
  for (let i = 1; i < label.length; i++) if (text.charCodeAt(at + i) !== label.charCodeAt(i)) return false;
  return true;
}
