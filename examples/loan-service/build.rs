fn main() -> Result<(), fairc::Error> {
    fairc::build("specs/loans.fair")?;
    fairc::build("specs/repayments.fair")?;
    Ok(())
}
