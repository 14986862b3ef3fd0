export { SetUpScreen as default } from "@/components/auth/set-up-screen";
