/** The tally of one walk over stored things, for `quiet-hours verify`. */

const mostListed = 20;

export type Progress = (done: number, total: number) => void;

export type Inspection = {
  total: number;
  damaged: number;
  /** Sentences for the operator, about the first of the damaged. */
  problems: string[];
};

export function startInspection(total: number, progress: Progress) {
  const result: Inspection = { total, damaged: 0, problems: [] };
  let done = 0;
  return {
    result,
    /** Counts one thing, with what is wrong with it, if anything. */
    note(problem: string | null): void {
      if (problem !== null && ++result.damaged <= mostListed) result.problems.push(problem);
      progress(++done, total);
    },
  };
}
