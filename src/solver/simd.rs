//! Vector operations that `pulp` has too, but leaves to the compiler to inline. One that is not inlined is compiled for
//! the plainest processor, and makes an inner loop several times slower wherever the build is not fully optimised.

use pulp::Simd;

const SIGN_BIT: u32 = 1 << 31;

pub(super) trait Inlined: Simd {
    #[inline(always)]
    fn choose_f32s(self, mask: Self::m32s, if_true: Self::f32s, if_false: Self::f32s) -> Self::f32s {
        pulp::cast(self.select_u32s(mask, pulp::cast(if_true), pulp::cast(if_false)))
    }

    #[inline(always)]
    fn magnitude_f32s(self, values: Self::f32s) -> Self::f32s {
        pulp::cast(self.and_u32s(pulp::cast(values), self.splat_u32s(!SIGN_BIT)))
    }

    #[inline(always)]
    fn negated_f32s(self, values: Self::f32s) -> Self::f32s {
        pulp::cast(self.xor_u32s(pulp::cast(values), self.splat_u32s(SIGN_BIT)))
    }
}

impl<S: Simd> Inlined for S {}
