/** Something that went wrong, as plain data. */
export interface Problem {
  message: string;
  /** The line of the student's code at which it did. */
  line?: number;
}
