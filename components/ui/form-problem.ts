/** A problem that a form found by itself, already in the member's language. */
export class FormProblem extends Error {
  constructor(
    sentence: string,
    readonly field?: string,
  ) {
    super(sentence);
  }
}
