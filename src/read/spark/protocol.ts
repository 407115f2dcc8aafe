import protobuf from 'protobufjs';
import { DataError } from '../../errors/errors.js';

// The subset of Spark Connect that todict uses, with the field numbers of Spark's own definitions. A relation is
// declared as bytes, which is the same on the wire, so that one from the server can be sent back without being read.
const DEFINITIONS = `
  syntax = "proto3";
  message UserContext { string user_id = 1; }
  message Empty {}
  message KeyValue { string key = 1; string value = 2; }

  message ExecutePlanRequest {
    string session_id = 1; UserContext user_context = 2; Plan plan = 3; string client_type = 4;
    repeated RequestOption request_options = 5; string operation_id = 6; string server_side_session_id = 8;
    message Plan { bytes root = 1; Command command = 2; }
    message Command { SqlCommand sql_command = 5; }
    message SqlCommand { string sql = 1; }
    message RequestOption { ReattachOptions reattach_options = 1; ChunkingOptions result_chunking_options = 2; }
    message ReattachOptions { bool reattachable = 1; }
    message ChunkingOptions { bool allow_arrow_batch_chunking = 1; int64 preferred_arrow_chunk_size = 2; }
  }
  message ReattachExecuteRequest {
    string session_id = 1; UserContext user_context = 2; string operation_id = 3; string client_type = 4;
    string last_response_id = 5; string server_side_session_id = 6;
  }
  message ExecutePlanResponse {
    string session_id = 1; ArrowBatch arrow_batch = 2; SqlCommandResult sql_command_result = 5; DataType schema = 7;
    string response_id = 13; Empty result_complete = 14; string server_side_session_id = 15;
    message ArrowBatch {
      int64 row_count = 1; bytes data = 2; optional int64 start_offset = 3;
      int64 chunk_index = 4; int64 num_chunks_in_batch = 5;
    }
    message SqlCommandResult { bytes relation = 1; }
  }
  message DataType {
    String string = 11; Array array = 20; Struct struct = 21; Map map = 22;
    Empty udt = 23; Empty geometry = 26; Empty geography = 27;
    message String { string collation = 2; }
    message Array { DataType element_type = 1; }
    message Struct { repeated StructField fields = 1; }
    message StructField { DataType data_type = 2; }
    message Map { DataType key_type = 1; DataType value_type = 2; }
  }

  message ReleaseExecuteRequest {
    string session_id = 1; UserContext user_context = 2; string operation_id = 3; string client_type = 4;
    Empty release_all = 5; ReleaseUntil release_until = 6; string server_side_session_id = 7;
    message ReleaseUntil { string response_id = 1; }
  }
  message ReleaseSessionRequest { string session_id = 1; UserContext user_context = 2; string client_type = 3; }

  message ConfigRequest {
    string session_id = 1; UserContext user_context = 2; Operation operation = 3; string client_type = 4;
    string server_side_session_id = 8;
    message Operation { Keys get = 2; }
    message Keys { repeated string keys = 1; }
  }
  message ConfigResponse { string session_id = 1; repeated KeyValue pairs = 2; string server_side_session_id = 4; }

  message FetchErrorDetailsRequest {
    string session_id = 1; UserContext user_context = 2; string error_id = 3; string client_type = 4;
    string server_side_session_id = 5;
  }
  message FetchErrorDetailsResponse {
    repeated Error errors = 2;
    message Error { string message = 2; }
  }

  // These come from google.rpc, and describe a failed call.
  message Status {
    repeated Any details = 3;
    message Any { string type_url = 1; bytes value = 2; }
  }
  message ErrorInfo { repeated KeyValue metadata = 3; }
  message RetryInfo {
    Duration retry_delay = 1;
    message Duration { int64 seconds = 1; int32 nanos = 2; }
  }

  message Relation {
    Read read = 2; Project project = 3; Filter filter = 4; Sort sort = 7; Limit limit = 8;
    Aggregate aggregate = 9; Offset offset = 13; ToDF to_df = 18;
    message Read { NamedTable named_table = 1; }
    message NamedTable { string unparsed_identifier = 1; }
    message Project { bytes input = 1; repeated Expression expressions = 3; }
    message Filter { bytes input = 1; Expression condition = 2; }
    message Sort { bytes input = 1; repeated SortOrder order = 2; bool is_global = 3; }
    message SortOrder { Expression child = 1; int32 direction = 2; int32 null_ordering = 3; }
    message Limit { bytes input = 1; int32 limit = 2; }
    message Offset { bytes input = 1; int32 offset = 2; }
    message Aggregate {
      bytes input = 1; int32 group_type = 2;
      repeated Expression grouping_expressions = 3; repeated Expression aggregate_expressions = 4;
    }
    message ToDF { bytes input = 1; repeated string column_names = 2; }
    message Expression { ExpressionString expression_string = 4; }
    message ExpressionString { string expression = 1; }
  }
`;

const { root } = protobuf.parse(DEFINITIONS);

export type StreamingMethod = 'ExecutePlan' | 'ReattachExecute';
export type UnaryMethod = 'Config' | 'FetchErrorDetails' | 'ReleaseExecute' | 'ReleaseSession';

export type Plan = { root: Uint8Array } | { command: { sqlCommand: { sql: string } } };

export interface SessionIds {
  readonly sessionId?: string;
  /** Changes when the server has lost the session and made another with the same `sessionId`. */
  readonly serverSideSessionId?: string;
}

/** Only what Arrow's schema does not say about a type. */
export interface SparkType {
  readonly string?: { readonly collation?: string };
  readonly array?: { readonly elementType?: SparkType };
  readonly struct?: { readonly fields: readonly { readonly dataType?: SparkType }[] };
  readonly map?: { readonly keyType?: SparkType; readonly valueType?: SparkType };
  readonly udt?: object;
  readonly geometry?: object;
  readonly geography?: object;
}

export interface ExecutePlanResponse extends SessionIds {
  readonly responseId?: string;
  readonly schema?: SparkType;
  readonly arrowBatch?: {
    readonly rowCount?: number;
    readonly data?: Uint8Array;
    readonly startOffset?: number;
    readonly chunkIndex?: number;
    readonly numChunksInBatch?: number;
  };
  readonly sqlCommandResult?: { readonly relation?: Uint8Array };
  readonly resultComplete?: object;
}

interface KeyValue {
  readonly key?: string;
  readonly value?: string;
}

/** Protocol Buffers leaves out a field that has its default value, so any single one may be missing. */
interface Messages {
  ExecutePlanResponse: ExecutePlanResponse;
  ConfigResponse: SessionIds & { pairs: KeyValue[] };
  FetchErrorDetailsResponse: { errors: { message?: string }[] };
  Status: { details: { typeUrl?: string; value?: Uint8Array }[] };
  ErrorInfo: { metadata: KeyValue[] };
  RetryInfo: { retryDelay?: { seconds?: number; nanos?: number } };
}

export function encode(
  name: `${StreamingMethod | UnaryMethod}Request` | 'Relation',
  message: object,
): Buffer {
  return Buffer.from(root.lookupType(name).encode(message).finish());
}

export function decode<Name extends keyof Messages>(name: Name, bytes: Uint8Array): Messages[Name] {
  const type = root.lookupType(name);
  try {
    return type.toObject(type.decode(bytes), { longs: Number, arrays: true }) as Messages[Name];
  } catch (cause) {
    throw new DataError(`Spark sent a damaged ${name}`, { cause });
  }
}
