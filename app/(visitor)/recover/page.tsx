export { RecoverScreen as default } from "@/components/auth/recover-screen";
