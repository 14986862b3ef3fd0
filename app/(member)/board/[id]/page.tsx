export { PostScreen as default } from "@/components/board/post-screen";
