import { LogOut } from "lucide-react";
import { useTranslations } from "use-intl";
import { signOut } from "@/client/auth/sign-out";
import { ActionButton } from "../ui/action-button";
import type { ButtonProps } from "../ui/button";
import { leaveSession } from "./connection";
import { useSession } from "./session";

export function SignOutButton(props: ButtonProps) {
  const t = useTranslations("shell");
  const session = useSession();
  async function leave() {
    await signOut(session);
    leaveSession();
  }
  return (
    <ActionButton icon={LogOut} onAction={leave} {...props}>
      {t("signOut")}
    </ActionButton>
  );
}
