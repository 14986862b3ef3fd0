import { LogOut } from "lucide-react";
import { useTranslations } from "use-intl";
import { signOut } from "@/client/auth/sign-out";
import { ActionButton } from "../ui/action-button";
import type { ButtonProps } from "../ui/button";
import { leaveAfter } from "./navigation";
import { useSession } from "./session";

export function SignOutButton(props: ButtonProps) {
  const t = useTranslations("shell");
  const session = useSession();
  return (
    <ActionButton icon={LogOut} onAction={() => leaveAfter(() => signOut(session))} {...props}>
      {t("signOut")}
    </ActionButton>
  );
}
