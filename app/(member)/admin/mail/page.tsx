import { MailScreen } from "@/components/mail/mail-screen";

export default function MailPage() {
  return <MailScreen />;
}
