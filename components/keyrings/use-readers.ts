import type { Subject } from "@/protocol/party";
import { useKeyringQuery } from "./use-keyring-query";

export function useReaders(subject: Subject) {
  return useKeyringQuery(`readers ${subject}`, (keyrings) => keyrings.readers(subject));
}
