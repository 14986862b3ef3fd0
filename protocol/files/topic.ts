import * as z from "zod";
import { idSchema } from "../party";
import { defineTopic } from "../topic";

/** A document was added, shared, unshared or deleted. */
export const documentTopic = defineTopic("document", z.object({ id: idSchema }));
