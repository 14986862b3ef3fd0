export { SettingsArea as default } from "@/components/shell/areas";
