import { answerRspace } from "@/lib/doors/rspace/answer";

export {
  answerRspace as GET,
  answerRspace as POST,
  answerRspace as PUT,
  answerRspace as PATCH,
  answerRspace as DELETE,
};
