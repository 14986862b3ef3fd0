export { HelpScreen as default } from "@/components/help/help-screen";
