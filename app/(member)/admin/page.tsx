export { MembersScreen as default } from "@/components/admin/members-screen";
