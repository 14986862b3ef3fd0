export { PrivatePostsScreen as default } from "@/components/board/board-screen";
