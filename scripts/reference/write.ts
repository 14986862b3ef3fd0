import { writeFileSync } from "node:fs";
import { referencePages } from "./pages";

for (const { file, expected } of referencePages()) writeFileSync(file, expected);
