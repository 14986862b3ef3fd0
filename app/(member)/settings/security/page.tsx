export { SecurityScreen as default } from "@/components/auth/security-screen";
