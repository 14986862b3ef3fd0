export { PostPage as default } from "@/components/board/post-page";
