export { ResetScreen as default } from "@/components/auth/reset-screen";
