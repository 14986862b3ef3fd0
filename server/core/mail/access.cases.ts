import { accessCases, refused } from "@/testing/access";
import { startMailbox } from "@/testing/mailbox";

export default accessCases({
  setUp: async ({ admin }) => ({ owner: admin }),
  cases: {
    "mail.settings": refused((as) => as.api.mail.settings.query()),
    "mail.sendTest": refused((as) => as.api.mail.sendTest.mutate()),
    "mail.save": refused(async (as) => {
      const mailbox = await startMailbox();
      await as.api.mail.save.mutate(mailbox.settings).finally(() => mailbox.close());
    }),
    // Straight after, so that no later sign-up has its domain looked up.
    "mail.turnOff": refused((as) => as.api.mail.turnOff.mutate()),
  },
});
