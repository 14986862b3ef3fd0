export { DirectoryScreen as default } from "@/components/profiles/directory-screen";
