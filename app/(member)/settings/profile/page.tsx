export { ProfileSettings as default } from "@/components/profiles/profile-settings";
