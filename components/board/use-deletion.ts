import { useState } from "react";
import { removing } from "@/client/removing";

/**
 * A page whose post may be `gone` should not fetch it again: "not found" would take the place of the dialog. That holds
 * after a failure too, since only the answer may have been lost, until the member gives up.
 */
export function useDeletion(request: () => Promise<unknown>) {
  const [state, setState] = useState<"none" | "tried" | "done">("none");
  return {
    gone: state !== "none",
    async run() {
      setState("tried");
      await removing(request());
      setState("done");
    },
    giveUp: () => setState((now) => (now === "done" ? now : "none")),
  };
}

export type Deletion = ReturnType<typeof useDeletion>;
