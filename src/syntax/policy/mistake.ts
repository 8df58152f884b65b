/** A syntax error on its way to the end of its statement. It is no `Error`, which would record a stack trace. */
export class Mistake {
  constructor(
    readonly start: number,
    readonly end: number,
    readonly message: string,
    readonly hint?: string,
  ) {}
}
