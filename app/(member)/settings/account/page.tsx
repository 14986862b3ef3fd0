export { AccountScreen as default } from "@/components/auth/account-screen";
