import { mailServerSchema } from "@/protocol/mail/server";
import { adminProcedure, router } from "../access/procedures";
import { readMailSettings, saveMailServer, sendTestMail, turnMailOff } from "./settings";

export const mailRouter = router({
  settings: adminProcedure
    .meta({ summary: "The mail server, without its password, and how much mail is waiting" })
    .query(({ ctx }) => readMailSettings(ctx)),
  save: adminProcedure
    .meta({ summary: "Sets the mail server, which turns mail on", errors: ["mail_password_needed", "server_locked"] })
    .input(mailServerSchema)
    .mutation(({ ctx, input }) => saveMailServer(ctx, input)),
  turnOff: adminProcedure
    .meta({ summary: "Forgets the mail server and the waiting mail" })
    .mutation(({ ctx }) => turnMailOff(ctx)),
  sendTest: adminProcedure
    .meta({
      summary: "Mails the admin at once",
      errors: [
        "mail_off",
        "mail_unreachable",
        "mail_insecure",
        "mail_sign_in_refused",
        "mail_rejected",
        "server_locked",
      ],
    })
    .mutation(({ ctx }) => sendTestMail(ctx)),
});
