import { answerLabkey } from "@/lib/doors/labkey/answer";

export {
  answerLabkey as GET,
  answerLabkey as POST,
  answerLabkey as PUT,
  answerLabkey as PATCH,
  answerLabkey as DELETE,
};
