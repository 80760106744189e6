line.unpriced: ["Not priced", "未计价"]
line.unpriced.why: ["The price formula divides by zero", "计价公式的除数为零"]
notice.charge_unpriced: ["A charge of {account} could not be priced", "账户 {account} 有一项费用无法计价"]
notice.charge_unpriced.body: ["A formula of {product} divided by zero, so that line was billed at nothing. Correct the bill or send the missing events, and guard the division in the price book.", "{product} 的计价公式除数为零，该项费用按零计费。请更正账单或补发缺失的事件，并在价格表中为该除法加上条件。"]
