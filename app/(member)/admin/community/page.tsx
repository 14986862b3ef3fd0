export { CommunityScreen as default } from "@/components/admin/community-screen";
