import * as z from "zod";
import { limits } from "../limits";
import { idSchema, managedCircle, person } from "../party";
import { defineKind, type Kind } from "../sealed/field";
import { storedFileJsonBytes, storedFileSchema } from "./stored-file";

export const documentCircle = (fileId: string) => managedCircle("document", fileId);

const document = defineKind("document", {
  model: "Document",
  facts: z.object({ fileId: idSchema, ownerId: idSchema }),
});

export const documentDetails = document.field("details", {
  content: storedFileSchema,
  maxBytes: storedFileJsonBytes(limits.largestFileBytes),
  circle: (facts) => documentCircle(facts.fileId),
  writer: (facts) => person(facts.ownerId),
});

export const filesKinds: Kind[] = [document];
