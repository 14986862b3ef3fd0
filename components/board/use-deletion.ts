import { useState } from "react";
import { removing } from "@/client/removing";

/** The deletion is announced on the live stream too. A page that is `gone` should not fetch its post again. */
export function useDeletion(request: () => Promise<unknown>) {
  const [gone, setGone] = useState(false);
  async function run() {
    setGone(true);
    try {
      await removing(request());
    } catch (error) {
      setGone(false);
      throw error;
    }
  }
  return { gone, run };
}
