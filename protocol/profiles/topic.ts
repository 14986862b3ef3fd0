import * as z from "zod";
import { defineTopic } from "../topic";

/** To everyone: an account was deleted, and its name and profile with it. */
export const memberDeletedTopic = defineTopic("memberDeleted", z.object({}));
