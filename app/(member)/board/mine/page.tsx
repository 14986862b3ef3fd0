export { OwnPostsPage as default } from "@/components/board/board-page";
