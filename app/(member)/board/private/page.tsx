export { PrivatePostsPage as default } from "@/components/board/board-page";
