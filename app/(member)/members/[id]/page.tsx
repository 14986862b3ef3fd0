export { MemberPage as default } from "@/components/profiles/member-page";
