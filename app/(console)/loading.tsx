export { Skeleton as default } from "@/components/ui/page";
