/** Something that the user should know about an import that went through. */
export interface Warning {
  readonly message: string;
  readonly hint?: string;
}

export interface Imported {
  /** The `.cbaco` file. */
  readonly text: string;
  readonly warnings: readonly Warning[];
}
