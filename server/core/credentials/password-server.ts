import { passwordServer } from "@/protocol/crypto/opaque";
import type { Context } from "../context/context";

/** OPAQUE's set-up comes from the app secret, so every node has it and the database does not. */
export const passwordsOf = (ctx: Context) => passwordServer(ctx.secrets.derive("opaque"));
