import { createContext } from "react";

type EnclosingDialog = {
  /** Keeps it open until the function that this returns is called. */
  hold?: () => () => void;
  /** What has been written in it is safe now. */
  markSaved?: () => void;
};

/** How an action or a form reaches the dialog that it is in, if any. */
export const EnclosingDialog = createContext<EnclosingDialog>({});
