import { answerLabkey } from "@/lib/dialects/labkey/answer";

export {
  answerLabkey as GET,
  answerLabkey as POST,
  answerLabkey as PUT,
  answerLabkey as PATCH,
  answerLabkey as DELETE,
};
