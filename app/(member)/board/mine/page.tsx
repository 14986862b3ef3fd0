export { OwnPostsScreen as default } from "@/components/board/board-screen";
