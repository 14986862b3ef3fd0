export { PrivatePostScreen as default } from "@/components/board/private-post-screen";
