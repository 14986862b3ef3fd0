export { EncryptionScreen as default } from "@/components/admin/encryption-screen";
