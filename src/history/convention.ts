/** Thrown when what has been read so far was read on an assumption that has just proved wrong. */
export class StartAgain extends Error {}

/** Why a value cannot be read. */
export class Unreadable {
  constructor(
    readonly cause: string,
    readonly hint?: string,
  ) {}
}

/** A value that could be read in two ways, until some row of the file shows which. */
export interface Doubt {
  readonly line: number;
  readonly cause: string;
  readonly hint: string;
}

/** Something about a value that the user should know, though the reading goes on. */
export interface Remark {
  readonly line: number;
  readonly message: string;
}
