import { writeFileSync } from "node:fs";
import { describeProcedures } from "@/scripts/reference/procedures";

const lines = describeProcedures().map(({ path, type, access, input }) =>
  JSON.stringify({ path, type, access, input }),
);
writeFileSync(new URL("api-snapshot.jsonl", import.meta.url), `${lines.join("\n")}\n`);
