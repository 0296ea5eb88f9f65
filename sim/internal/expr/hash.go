package expr

// hashCodes stand for the operations in a hash. Hashes order sums and products, and so decide their rounding: the listed
// operations keep their codes when another joins the constants of Op, so that a path keeps its last digits. Leave the list as it is.
var hashCodes = func() (codes [1 << 8]uint64) {
	for op := range codes {
		codes[op] = uint64(len(codes) + op)
	}
	for code, op := range []Op{
		OpConst, OpTime, OpState, OpParam, OpInput,
		OpNeg, OpExp, OpLog, OpSqrt, OpAbs, OpSin, OpCos, OpTan, OpAsin, OpAcos, OpAtan, OpSinh, OpCosh, OpTanh, OpErf, OpFloor,
		OpAdd, OpSub, OpMul, OpDiv, OpPow, OpMin, OpMax, OpAtan2, OpLess, OpLessEq, OpEqual, OpIf,
	} {
		codes[op] = uint64(code)
	}
	return codes
}()
