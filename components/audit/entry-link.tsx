import Link from "next/link";
import { useTranslations } from "use-intl";
import * as z from "zod";
import { parseDetails } from "@/protocol/audit/details";
import { idSchema } from "@/protocol/party";
import type { AuditEntry } from "./entry";

const privatePostSchema = z.object({ postId: idSchema, change: z.enum(["resolved", "reopened"]) });
const encryptionSettingSchema = z.object({ setting: z.string().startsWith("encryption") });

/** Only pages that an admin may open: never a chat, a file or someone else's request. */
function targetOf({ action, details, transfer }: AuditEntry) {
  switch (action) {
    case "payment.made":
    case "payment.reversed":
      return transfer && ({ page: "payment", href: `/payments/${transfer.id}` } as const);
    case "post.moderated": {
      const post = privatePostSchema.safeParse(parseDetails(details)).data;
      return post && ({ page: "post", href: `/board/private/${post.postId}` } as const);
    }
    case "settings.changed":
      return adminPage(encryptionSettingSchema.safeParse(parseDetails(details)).success ? "encryption" : "community");
    case "sealed.open_failed":
      return adminPage("encryption");
    case "mail.settings_changed":
    case "mail.tested":
      return adminPage("mail");
    case "account.limits_changed":
    case "export.ledger":
    case "import.members":
    case "import.payments":
      return adminPage("accounts");
    default:
      return null;
  }
}

const adminPage = (page: "community" | "encryption" | "mail" | "accounts") => ({ page, href: `/admin/${page}` });

/** Leads to what the entry is about. The names in its sentence are links of their own. */
export function EntryLink({ entry }: { entry: AuditEntry }) {
  const t = useTranslations("audit.links");
  const target = targetOf(entry);
  if (!target) return null;
  return (
    <Link href={target.href} prefetch={false} className="link py-1">
      {t(target.page)}
    </Link>
  );
}
