//! The macros of GHC 9.0.2 and its headers, on 64-bit Linux.

use super::macros::{Macro, Macros};

/// GHC's own packages.
const PACKAGES: &str = "Cabal-3.4.1.0 array-0.5.4.0 base-4.15.1.0 binary-0.8.8.0 bytestring-0.10.12.1 \
    containers-0.6.4.1 deepseq-1.4.5.0 directory-1.3.6.2 exceptions-0.10.4 filepath-1.4.2.1 ghc_bignum-1.1 \
    ghc_boot-9.0.2 ghc_boot_th-9.0.2 ghc_compact-0.1.0.0 ghc_heap-9.0.2 ghc_prim-0.7.0 ghci-9.0.2 haskeline-0.8.2 \
    hpc-0.6.1.0 integer_gmp-1.1 libiserv-9.0.2 mtl-2.2.2 parsec-3.1.14.0 pretty-1.1.3.6 process-1.6.13.2 rts-1.0.2 \
    stm-2.5.0.0 template_haskell-2.17.0.0 terminfo-0.4.1.5 text-1.2.5.0 time-1.9.3 transformers-0.5.6.2 \
    unix-2.7.2.2 xhtml-3000.2.2.1";

const PREDEFINED: &str = "__GLASGOW_HASKELL__=900 __GLASGOW_HASKELL_PATCHLEVEL1__=2 __GLASGOW_HASKELL_TH__=1 \
    __GLASGOW_HASKELL_FULL_VERSION__=\"9.0.2\" __GHCVERSION_H__= __IO_MANAGER_MIO__=1 __SSE__=1 __SSE2__=1 \
    __ASSEMBLER__=1 linux_HOST_OS=1 linux_BUILD_OS=1 x86_64_HOST_ARCH=1 x86_64_BUILD_ARCH=1";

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
const CONFIGURED: [&str; 12] = [
    "HAVE_",
    "HAS_",
    "CC_",
    "NEED_",
    "RTS_",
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

pub(super) fn predefined() -> Macros {
    let mut macros = Macros::default();
    define_all(&mut macros, "", PREDEFINED);
    for (package, version) in PACKAGES.split_whitespace().filter_map(|entry| entry.split_once('-')) {
        let parts = version.split('.').filter_map(|part| part.parse().ok()).collect();
        macros.set(&format!("MIN_VERSION_{package}"), Some(Macro::AtLeast(parts)));
        macros.define_by_flag(&format!("VERSION_{package}=\"{version}\""));
    }
    macros.set("MIN_VERSION_GLASGOW_HASKELL", Some(Macro::AtLeast(vec![9, 0, 2])));
    // Whether another package is installed is not known, nor what the C library says of itself.
    macros.unknown_prefixes.extend([
        "MIN_VERSION_",
        "VERSION_",
        "MIN_TOOL_VERSION_",
        "TOOL_VERSION_",
        "CURRENT_",
        "__STDC",
        "_STDC",
    ]);
    macros
}

/// Returns false unless `name` is one of GHC's own headers.
pub(super) fn include(macros: &mut Macros, name: &str) -> bool {
    let (configuration, platform, machine) = match name {
        "HsBaseConfig.h" => {
            define_all(macros, "HTYPE_", BASE_TYPES);
            macros.unknown_prefixes.extend(["CONST_", "HAVE_", "PACKAGE_", "SIZEOF_STRUCT_", "STDC_"]);
            return true;
        }
        "ghcversion.h" => (false, false, false),
        "ghcautoconf.h" => (true, false, false),
        "ghcplatform.h" => (false, true, false),
        "ghcconfig.h" => (true, true, false),
        "MachDeps.h" => (true, false, true),
        _ => return false,
    };
    for prefix in ["SIZEOF_", "ALIGNMENT_"] {
        define_all(macros, prefix, if configuration { C_TYPES } else { "" });
        define_all(macros, prefix, if machine { HASKELL_TYPES } else { "" });
    }
    define_all(macros, "", if machine { WORDS } else { "" });
    define_all(macros, "", if platform { PLATFORM } else { "" });
    macros.unknown_prefixes.extend(CONFIGURED.into_iter().filter(|_| configuration));
    true
}
