import { DAY_MS, fromNow } from "@/protocol/durations";
import { limits } from "@/protocol/limits";
import { defineJob } from "../context/feature";
import { confirmCheck } from "../credentials/confirm-password";
import { oldPasswordCheck } from "../vault/retired";
import { signInCheck } from "./sign-in";

/** Nothing that has expired works any longer; this only takes the rows away, with the addresses in them. */
export const sweepExpired = defineJob({
  name: "sweep-sign-ins",
  schedule: { everyMinutes: 10 },
  async run(ctx) {
    const expired = { where: { expiresAt: { lt: new Date() } } };
    for (const check of [signInCheck, confirmCheck, oldPasswordCheck]) await check.sweep(ctx);
    await ctx.db.challenge.deleteMany(expired);
    await ctx.db.session.deleteMany(expired);
    await ctx.db.resetLink.deleteMany(expired);
    // For a while, an admin can still see that an invitation ran out.
    await ctx.db.invitation.deleteMany({ where: { expiresAt: { lt: fromNow(-limits.invitationDays * DAY_MS) } } });
  },
});
