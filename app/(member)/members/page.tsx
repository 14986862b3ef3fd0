export { DirectoryPage as default } from "@/components/profiles/directory-page";
