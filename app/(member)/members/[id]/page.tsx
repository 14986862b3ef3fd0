export { MemberScreen as default } from "@/components/profiles/member-screen";
