export { FilesScreen as default } from "@/components/files/files-screen";
