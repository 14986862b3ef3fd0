export { BoardScreen as default } from "@/components/board/board-screen";
