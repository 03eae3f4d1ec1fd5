//! The macros of GHC and its headers, on 64-bit Linux.

use super::macros::{Macro, Macros};
use crate::haskell::Version;

const PREDEFINED: &str = "__GLASGOW_HASKELL_TH__=1 __GHCVERSION_H__= __SSE__=1 __SSE2__=1 __ASSEMBLER__=1 \
    linux_HOST_OS=1 linux_BUILD_OS=1 x86_64_HOST_ARCH=1 x86_64_BUILD_ARCH=1";

/// The types whose size and alignment are the same number of bytes.
const C_TYPES: &str = "CHAR=1 DOUBLE=8 FLOAT=4 INT=4 LONG=8 LONG_LONG=8 SHORT=2 VOID_P=8 INT8_T=1 INT16_T=2 INT32_T=4 \
    INT64_T=8 UINT8_T=1 UINT16_T=2 UINT32_T=4 UINT64_T=8 UNSIGNED_CHAR=1 UNSIGNED_INT=4 UNSIGNED_LONG=8 \
    UNSIGNED_LONG_LONG=8 UNSIGNED_SHORT=2";
const HASKELL_TYPES: &str = "HSCHAR=4 HSINT=8 HSWORD=8 HSDOUBLE=8 HSFLOAT=4 HSPTR=8 HSFUNPTR=8 HSSTABLEPTR=8 INT8=1 \
    INT16=2 INT32=4 INT64=8 WORD8=1 WORD16=2 WORD32=4 WORD64=8";
const WORDS: &str = "WORD_SIZE_IN_BITS=64 WORD_SIZE_IN_BITS_FLOAT=64.0 TAG_BITS=3 TAG_MASK=7";
const PLATFORM: &str = "GHC_STAGE=2 x86_64_unknown_linux_BUILD=1 x86_64_unknown_linux_HOST=1 BUILD_ARCH=\"x86_64\" \
    HOST_ARCH=\"x86_64\" BUILD_OS=\"linux\" HOST_OS=\"linux\" unknown_BUILD_VENDOR=1 unknown_HOST_VENDOR=1 \
    BUILD_VENDOR=\"unknown\" HOST_VENDOR=\"unknown\" BuildPlatform_TYPE=x86_64_unknown_linux \
    HostPlatform_TYPE=x86_64_unknown_linux __GHCPLATFORM_H__=";

/// The Haskell type of each C type, from base's header.
const BASE_TYPES: &str = "BLKCNT_T=Int64 BLKSIZE_T=Int64 BOOL=Word8 CC_T=Word8 CHAR=Int8 CLOCKID_T=Int32 CLOCK_T=Int64 \
    DEV_T=Word64 DOUBLE=Double FLOAT=Float FSBLKCNT_T=Word64 FSFILCNT_T=Word64 GID_T=Word32 ID_T=Word32 INO_T=Word64 \
    INT=Int32 INTMAX_T=Int64 INTPTR_T=Int64 KEY_T=Int32 LONG=Int64 LONG_LONG=Int64 MODE_T=Word32 NFDS_T=Word64 \
    NLINK_T=Word64 OFF_T=Int64 PID_T=Int32 PTRDIFF_T=Int64 RLIM_T=Word64 SHORT=Int16 SIGNED_CHAR=Int8 \
    SIG_ATOMIC_T=Int32 SIZE_T=Word64 SOCKLEN_T=Word32 SPEED_T=Word32 SSIZE_T=Int64 SUSECONDS_T=Int64 TCFLAG_T=Word32 \
    TIMER_T=Ptr() TIME_T=Int64 UID_T=Word32 UINTMAX_T=Word64 UINTPTR_T=Word64 UNSIGNED_CHAR=Word8 UNSIGNED_INT=Word32 \
    UNSIGNED_LONG=Word64 UNSIGNED_LONG_LONG=Word64 UNSIGNED_SHORT=Word16 USECONDS_T=Word32 WCHAR_T=Int32";

/// How the names start whose values depend on the machine that GHC was built on.
const CONFIGURED: [&str; 13] = [
    "HAVE_",
    "HAS_",
    "CC_",
    "NEED_",
    "RTS_",
    "STATIC_",
    "STDC_",
    "TABLES_",
    "TIME_",
    "USE_",
    "sUPPORTED_",
    "__GHCAUTOCONF",
    "__EXTENSIONS",
];

fn define_all(macros: &mut Macros, prefix: &str, table: &str) {
    table.split_whitespace().for_each(|definition| macros.define_by_flag(&format!("{prefix}{definition}")));
}

pub(super) fn predefined(version: Version) -> Macros {
    let (mut macros, Version([major, minor, patch])) = (Macros::default(), version);
    define_all(&mut macros, "", PREDEFINED);
    define_all(&mut macros, "__GLASGOW_HASKELL_", &format!("_={} PATCHLEVEL1__={patch}", 100 * major + minor));
    if version.is_from(9, 0) {
        define_all(&mut macros, "", &format!("__GLASGOW_HASKELL_FULL_VERSION__={version} __IO_MANAGER_MIO__=1"));
    }
    macros.set("MIN_VERSION_GLASGOW_HASKELL", Some(Macro::Between(version.0.into(), Some(version.0.into()))));
    macros.doubt(if version.is_from(9, 2) { &["__GLASGOW_HASKELL_PATCHLEVEL2__"] } else { &[] });
    // Nothing is known of a build's tools, nor of what the C library says of itself.
    macros.doubt(&["MIN_TOOL_VERSION_", "TOOL_VERSION_", "CURRENT_", "__STDC", "_STDC"]);
    macros
}

/// Returns false unless `name` is one of GHC's own headers.
pub(super) fn include(macros: &mut Macros, version: Version, name: &str) -> bool {
    let (configuration, platform, machine) = match name {
        "HsBaseConfig.h" => {
            define_all(macros, "HTYPE_", BASE_TYPES);
            macros.doubt(&["CONST_", "HAVE_", "PACKAGE_", "SIZEOF_STRUCT_", "STDC_"]);
            return true;
        }
        "ghcversion.h" => (false, false, false),
        "ghcautoconf.h" => (true, false, false),
        "ghcplatform.h" => (false, true, false),
        "ghcconfig.h" => (true, true, false),
        "MachDeps.h" => (true, version.is_from(9, 2), true),
        _ => return false,
    };
    for prefix in ["SIZEOF_", "ALIGNMENT_"] {
        define_all(macros, prefix, if configuration { C_TYPES } else { "" });
        define_all(macros, prefix, if machine { HASKELL_TYPES } else { "" });
    }
    define_all(macros, "", if machine { WORDS } else { "" });
    define_all(macros, "", if platform { PLATFORM } else { "" });
    macros.doubt(if configuration { &CONFIGURED } else { &[] });
    true
}
