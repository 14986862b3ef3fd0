export { GeneralSettings as default } from "@/components/settings/general-settings";
