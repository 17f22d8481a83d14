import { handlers } from "@/app/_support/auth";

export const { GET, POST } = handlers;
