import { DAY_MS, fromNow } from "@/protocol/durations";
import { defineJob, type Feature } from "../context/feature";
import { deliverMail } from "./deliver";
import { domainCacheMs } from "./domain";

const undeliveredMs = 7 * DAY_MS;

const forgetOldMail = defineJob({
  name: "forget-old-mail",
  schedule: { everyMinutes: 24 * 60 },
  async run({ db }) {
    await db.outgoingMail.deleteMany({ where: { createdAt: { lt: fromNow(-undeliveredMs) } } });
    await db.mailDomain.deleteMany({ where: { checkedAt: { lt: fromNow(-domainCacheMs) } } });
  },
});

export const mailFeature: Feature = {
  jobs: [deliverMail, forgetOldMail],
  async eraseMember(tx, _ctx, memberId) {
    await tx.outgoingMail.deleteMany({ where: { memberId } });
  },
};
