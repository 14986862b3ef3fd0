export { BoardPage as default } from "@/components/board/board-page";
