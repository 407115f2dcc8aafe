import protobuf from 'protobufjs';

// The part of Spark Connect that todict speaks, with the field numbers of Spark's own definitions. A relation is
// declared as bytes, which is the same on the wire, so that one from the server passes through unread.
const DEFINITIONS = `
  syntax = "proto3";
  message User { string user_id = 1; }
  message Empty {}

  message ExecutePlan {
    string session_id = 1; User user = 2; Plan plan = 3; string client_type = 4;
    repeated Option options = 5; string operation_id = 6;
    message Plan { bytes root = 1; Command command = 2; }
    message Command { Sql sql_command = 5; }
    message Sql { string sql = 1; }
    message Option { Reattach reattach = 1; }
    message Reattach { bool reattachable = 1; }
  }
  message ReattachExecute { string session_id = 1; User user = 2; string operation_id = 3; string last_response_id = 5; }
  message ReleaseExecute { string session_id = 1; User user = 2; string operation_id = 3; Empty release_all = 5; }
  message ReleaseSession { string session_id = 1; User user = 2; }
  message Config {
    string session_id = 1; User user = 2; Operation operation = 3;
    message Operation { Get get = 2; }
    message Get { repeated string keys = 1; }
  }

  message Response {
    Batch batch = 2; SqlResult sql_result = 5; string response_id = 13; Empty result_complete = 14;
    message Batch { int64 row_count = 1; bytes data = 2; }
    message SqlResult { bytes relation = 1; }
  }
  message ConfigResponse {
    repeated Pair pairs = 2;
    message Pair { string key = 1; string value = 2; }
  }

  message Relation {
    Read read = 2; Project project = 3; Filter filter = 4; Sort sort = 7; Limit limit = 8;
    Aggregate aggregate = 9; Rename rename = 18;
    message Read { NamedTable named_table = 1; }
    message NamedTable { string name = 1; }
    message Project { bytes input = 1; repeated Expression expressions = 3; }
    message Filter { bytes input = 1; Expression condition = 2; }
    message Sort { bytes input = 1; repeated Order order = 2; bool is_global = 3; }
    message Order { Expression child = 1; int32 direction = 2; int32 null_ordering = 3; }
    message Limit { bytes input = 1; int32 limit = 2; }
    message Aggregate { bytes input = 1; int32 group_type = 2; repeated Expression groups = 3; repeated Expression aggregates = 4; }
    message Rename { bytes input = 1; repeated string names = 2; }
    message Expression { Text text = 4; }
    message Text { string sql = 1; }
  }
`;

const { root } = protobuf.parse(DEFINITIONS);

export type Method = 'ExecutePlan' | 'ReattachExecute' | 'ReleaseExecute' | 'ReleaseSession' | 'Config';

export interface Response {
  readonly batch?: { readonly rowCount: number; readonly data: Uint8Array };
  readonly sqlResult?: { readonly relation: Uint8Array };
  readonly responseId?: string;
  readonly resultComplete?: object;
}

export function encode(type: Method | 'Relation', message: object): Buffer {
  return Buffer.from(root.lookupType(type).encode(message).finish());
}

export function decode<Message>(name: 'Response' | 'ConfigResponse' | 'Empty', bytes: Uint8Array): Message {
  const type = root.lookupType(name);
  return type.toObject(type.decode(bytes), { longs: Number }) as Message;
}
