export { PrivatePostPage as default } from "@/components/board/private-post-page";
